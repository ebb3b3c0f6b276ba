"""What cadastres, surveys and maps call their layers and fields.

Each pattern is searched for in a name's `plain` form, so `\\b` is the edge of a word.
"""

import re
import unicodedata
from functools import cache, lru_cache

from .layers import Use

_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])|[\W_]+")
_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "đ": "d", "ı": "i"})  # noqa: RUF001


@lru_cache(4096)
def plain(name: str) -> str:
    """Return a name as words in lower case, without accents: "HöheMax_m" is "hohe max m"."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name[:200]))
    spaced = _JOINT.sub(" ", unicodedata.normalize("NFC", bare))
    return spaced.casefold().translate(_LETTERS).strip()


@cache
def _pattern(words: str) -> re.Pattern[str]:
    """Compile words. "<" and ">" are a word's edges, and "_" is a space that may be left out."""
    either = "|".join(words.split()).replace("_", " ?")
    return re.compile(either.replace("<", r"(?<![a-z])").replace(">", r"(?![a-z])"))


def says(name: str, words: str) -> bool:
    return bool(_pattern(words).search(plain(name)))


# Korea's national maps have codes such as B0014111 or 4111, and Japan's such as BldA or 3001.
LAYERS: dict[Use, str] = {
    "buildings": """building <bldg <bld> <bld_[al]> footprint <structures?> <houses?> <massing
        <bati batiment geba?e?ud hausumring <haus> bauwerk edific <constru <pand(en)?> gebouw
        bebouw fabbricat <budov <stavb <stavebni_?obj budyn epulet bygning byggnad <bygg>
        rakennu <hoone <zgrad <stavba <cladir <bina(lar)?> здани будівл 건물 建物 建築 建筑 房屋
        ^(n[13][al]_)?b001\\d ^4[1-9]\\d\\d$ ^300[1-4](00)?$""",
    "parcels": """par[cz]el <perce[el] particell <plots?> <lots?> <lotes?> tax_lot pluto
        <propert(y|ies) <land_reg flurst grundst
        liegenschaft <predio <finca <solar(es)?> <terrenos> <pozem dzialk <tel(ek|kek) foldreszl
        <hrsz matrik jordstyk <teig eiendom fastighet kiinteisto <palsta <tont(ti|it) <parsel
        <site_(boundary|line|outline) <red_line участ 필지 지적 筆 地番 敷地 宗地 地籍
        <cbnd> <ldreg>""",
    "streets": """street <roads?> road_(cent|link|seg|net|way|line) highway cent(er|re)_?line
        <routes?> <rues?> <voies?> voirie strass <calles?> <via[sl]?> <viales> viari carrer
        <ejes?> <weg(en|vak|vakken)?> <straat <straten <strad[ae] <ruas?> logradour <eixos?>
        <ulic <silnic komunikac <drog[ai] jezdni <ut(ak|ca|cak)?> uttengely <vej <ve[gi](er|lenke)?>
        <vag(ar)?> <gat(a|or|er)> <katu <kadut <tie(t|viiva)?> улиц дорог 도로 중앙선
        道路 <rd_cl>
        ^(n[13]l_)?a002\\d ^321\\d$""",
    "terrain": """terrain contour <topo(graph[a-z]*)?> break_line bruchkant 지형 地形
        <spot <d[et]m> <tin> <mnt> <mdt> <dgm> elevation <relief
        <courbes?> altimetr <points?_cot ho?e?hen(lin|punkt|kot|schicht) <gela?e?nde isohyp
        <curv[ae]s?> <cotas?> hoogte(lijn|punt) maaiveld isoips <quot[ae] vrstevn <teren warstwic
        poziomic szintvonal <terep ho[jy]de?(kurv|punkt) korkeus(kayr|pist) горизонтал рельеф
        <topo> break_?line bruchkant 지형 地形
        등고 표고 等高 標高 高程 <cntr> <elev_pt> ^(n[13][lp]_)?f00[12]\\d ^71[0-2]\\d$ ^7217$
        ^731[12]$""",
}
# These overrule the words above, as in "building_labels" or "road edge".
NOT_THE_THING = """<te?xte?o?s?> label <anno <dim(s|ension)?> <numbers?> <nummer <numer[oa]
    felirat <szam> beschrift <popis <etiq <symbol <legend <title <frame <grid> tess?ell?at voronoi
    <setback <building_lines?> baulinie baugrenz <edges?> <edg> <kerb <curb <rand> <bord(ure|illo)
    sidewalk pavement trottoir <lights?> <lamp furniture <signs?> <trees?> <entrance <address(es)?>
    도로경계 道路縁 주기 注記 zoning <fence <walls?> <subparce nutzung_?flurst"""
# A cadastre has other layers than parcels, and these words may be part of a project's name.
CADASTRE = "cadast <[ck]atast <kadast"
OTHER_THINGS = """<zon(e|es|ing|a|as|age)> land_?(use|cover) <water <rivers?> <hydro <rail
    <parks?> <green <veget <forest <district <ward <commune <municip <admin <sections?> <feuille
    <subdiv <pipe <sewer <cable <power <pool <piscin gewa?e?sser <nutzung
    <lieux?_?dit <defpoints <viewport bezirk gemarkung <uzemi> <traffic <pois?>"""
CODES = "^(n[13][alp]_)?[a-h]0\\d{6} ^\\d{4}$"
CENTRE_LINES = """cent(er|re) <cntr> <cl> <ax[ei]s?> achse <ejes?> <eixo <asse> hartlijn <os[ay]?>
    tengely midte senter 중심 중앙선 中心 ^(n[13]l_)?a002 ^321"""
BLOCKS = "<blocks?> <ilots?> <manzanas?> <masa> baubl[oe] <isolat <quadras?> <tomb> <kvarter"
PLOT = """^(the_|project_|building_)?(plot|site|lot)(_(boundary|line|outline))?$ ^red_line
    ^(bau)?grundstu?e?ck$ ^(terrain|assiette|solar|lotto|kavel|telek|pozemek|敷地|대지)$"""
# Beside those of layers, these are what a field calls the roles of its features.
ROLES: dict[Use, str] = {
    "parcels": PLOT,
    "buildings": """neighbou?r existing context demoli voisin existant nachbar <bestand vecin
        existente esistent bestaand""",
}
# A map of what covers the land has buildings as one class among these.
BUILT = "^(buildings?|geba?e?ude|batiment|edifici?o|pand|bygning|budova)$"
UNBUILT = "<roads?> <land> <water garden garten strasse gewa?e?sser jardin <route giardino <weg"
# Fields that say whether a building stands above the ground, and values that deny it.
STATES = "status <rellage <lage_zur condition"
ABSENT = "^underground ^demolished unter_der_erd unterird gesloopt niet_gerealiseerd"

PARCEL_FIELDS = """par[cz]el <perce[el] <apn> <bbl> <pin> <idu> <pnu> <jibun <refcat
    cadastral flurst <flst contenance <hrsz <lot_(no|num|area|id) <katuze dzialk matrik 地番 지번"""
HEIGHT = """height <hgt <hg?ht <ht> ^h$ ^h_(m|ft|max|mean|avg|bldg|tot|geb)$ <haut(eur)?>
    <ho?e?he> (geb|gebaude|gebaeude|objekt|first|trauf)_?ho?e?h <altura hoogte <altezza <vyska
    wysok magassag <ho[jy]de?> korkeus <korgus <visina <inaltime yukseklik высот 높이 高さ 高度
    ^measured_?h ^rel_?h_?max$ ^un_vol_av$"""
STOREYS = """stor(e?ys?|ies)> floors <(num|n|no|nb|nr)_?(of_?)?(floor|flr) floor_(count|num)
    <flrs?> levels <etage <niveaux <nb_?(niv|et) geschoss stockwerk <aog> <anzahl_?d?o <gastw
    <plantas <pisos <alturas <constru$ bouwla(ag|gen) verdieping <piani <andares <pavimentos
    podlaz <pater> kondygn <l_?kond <szint(ek|szam)> <emelet <etasje <vaning kerros korrus
    <kat_(sayisi|adedi) этаж 층수 階数 层数 樓層 <nmly> ^number_?of_?f
    ^anzahl_?gs$ ^pocet_?podl"""
WIDTH = """width <wid> largeur breite <anch(o|ura) breedte larghezza largura <sirka szerok
    szelesseg <bredde?> leveys ширин 폭 幅 宽 <rvwd>"""
LEVEL = """<elev <alt(i|itude|itud|itudine)?> ^z$ <level> <contour <cot[ae]> <quota <kote?>
    <niveau> <rzedna 표고 등고 標高 高程 <cont> <nume>"""
# A height with one of these is above the sea, or is of something else.
ABOVE_SEA = """<[am]?msl> <asl> <sea> <abs <elev <alti <z> <ngf> <nap> <nh?n> <aod> <ngvd <navd
    <nadm <npm> <moh> <tszf"""
NOT_A_SIZE = """<src> source <orig <prec accura <qual <method <date> <id> <code> <kod> <type>
    <class <unit <uom> <ref(erence)?> <status <err <std <var> <conf <area <flaech <flach <surf
    <ratio <below <under <unter <ugrnd <bajo <sous <basement <podzem 지하 地下 <limit <permit
    <allow <ceiling ^(floor|storey|story)_h ^roof_(height|levels)$ <min(cm)?> <base>"""
GROUND = """<ground <grnd <gnd <surf_elev <base_elev maaiveld <sol> <gela?e?nde <boden <suelo
    <terrain <z_?min <min_?z <abs_?h_?min <d[gt]m> ^t_kote$ ^structure_min_elev"""
ROOF = """<(roof|top)_?(elev|level|z|alt) <z_?(max|top|roof) <max_?z <toit <h_(dak|roof|\\d\\d_?p)
    <abs_?h_?max <(height|hgt)_a?msl ^o_kote$ ^footprint_max_elev"""
UNDERSIDE = "^(building_)?min_height$ ^base_height$"
LOWEST_STOREY = "^(building_)?min_(level|floor)$"
# New York's footprints have the roof's height in feet, and do not say so.
FEET = "<ft> <feet> <foot> ^height_?roof?$"
METRES = "<m> <met(er|re)s?>"
# The best first.
NAMES = (
    "^(name|nom|nombre|naam|nome|nazev|nazwa|nev|navn|namn|nimi|bezeichnung|名称|명칭)$",
    """^(idu|apn|bbl|refcat|hrsz|pnu|jibun|label|地番|지번)$ cadastral_?ref ^nom_(voie|rue|1)
    (street|st|road|full|bldg|building|str|straat)_?na?a?me? ^strasse 도로명""",
    """^(number|numero|nummer|parcel+[ae]?|lot)$ (parcel|perceels?|lot|plot)_?(id|n)
    flurstu?e?cks?_?(k|n) ^address$""",
    "^(osm_)?id$ ^identifi ^(gml|local)_id$",
)
