import json
import random
import re

import making
import pytest
from saving import mangled, recased, resaved

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.cli.main import main
from shape_evolution.core.errors import UserError
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages import SPECS
from shape_evolution.core.languages.blocks import rulebook
from shape_evolution.core.languages.forms import notation as programs
from shape_evolution.core.languages.protocol import Invalid
from shape_evolution.core.languages.surfaces import notation as grammars
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.storage.files import read_text
from shape_evolution.core.text.words import plain_genome

MEANINGS = {
    "blocks": lambda text: rulebook.parse(text).rules,
    "surfaces": lambda text: [word.text for word in grammars.parse(text)],
    "forms": lambda text: [token for token, _ in programs.parse(text)],
}
MIXED = read_text(rulebook.GRAMMAR.library / "mixed.flats")
COUNTING = """Edge0 + Edge1_2 + EdgeX
Edge1 < Edge0_i > Edge1 -> Edge0_i+1 [ / Edge1 ] If i < 2 Weight 0.00001
Angle 22.5 Sync
"""


def samples(language):
    texts = SPECS[language].text.ready_made() + [COUNTING] * (language == "surfaces")
    return [text.encode("ascii", "ignore").decode() for text in texts]


@pytest.mark.parametrize("language", MEANINGS)
def test_respelling_a_script_changes_nothing(tmp_path, language):
    chance, meaning = random.Random(1), MEANINGS[language]
    for text in chance.choices(samples(language), k=40):
        (tmp_path / "a").write_bytes(resaved(recased(text, chance), chance))
        assert meaning(read_text(tmp_path / "a")) == meaning(text)
        assert meaning("\ufeff# A note\r" + text.replace("\n", "\r")) == meaning(text)


@pytest.mark.parametrize("language", MEANINGS)
def test_a_mangled_script_is_refused_or_can_be_written_and_read_again(language):
    chance, meaning, outcomes = random.Random(2), MEANINGS[language], set()
    for text in chance.choices(samples(language), k=500):
        try:
            read = meaning(mangled(re.sub("(//|#).*", "", text), chance))
        except UserError as error:
            assert language == "blocks" or re.match(r"line \d+, column \d+: ", str(error))
            outcomes.add("refused")
            continue
        outcomes.add("read")
        if language == "surfaces":
            assert meaning(grammars.as_text(read)) == read
            assert len(grammars.as_tokens(read)) == len(read)
        elif language == "forms":
            assert meaning("\n".join(programs.as_lines(read, 3))) == read
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    ("usual", "typed", "words"),
    [
        ("corridor = [2, 0]", "coridor = [2, 0]", "'Studio, from its end': .* mean 'corridor'"),
        ("share = 15", "share = nan", r"flat 'Studio': flats\[1\].share must be"),
        ("share = 15", "share = 1,5", "line 10 .* decimal comma"),
        ("[2, 0]", "[inf, 0]", r"'Studio, from its end': rules\[1\].corridor must be"),
        ("[cells]", "format = 2\n[new]", "format 2.* update"),
    ],
)
def test_a_fault_among_the_flats_is_named(usual, typed, words):
    with pytest.raises(UserError, match=words):
        rulebook.parse(MIXED.replace(usual, typed))


@pytest.mark.parametrize(
    ("mix", "words"),
    [
        ("12,5 37,5 40 10", "decimal comma"),
        ("nan 1 1 1", "a share"),
        ("9" * 400 + " 1 1 1", "a share"),
    ],
    ids=["commas", "nan", "huge"],
)
def test_a_mix_that_is_not_four_numbers_is_refused(mix, words):
    with pytest.raises(UserError, match=f"design.mix .*{words}"):
        making.brief(design={"grammar": "mixed", "mix": mix})


@pytest.mark.parametrize("name", SPECS)
def test_genomes_read_back_however_they_are_wrapped_and_survive_mangling(name):
    chance, language = random.Random(3), Problem(read_brief({"language": name}, None)).language
    genomes, refused = language.seed(streams(1, 0, Purpose.SEEDING, 4), False), 0
    for genome in genomes:
        text = language.write(genome)
        for typed in (text, f'\ufeff "{text.upper()}",\r', text.replace(" ", "\u00a0\t")):
            assert language.read(plain_genome(typed)).tolist() == genome.tolist()
        for _ in range(25):
            read = language.read(plain_genome(mangled(text, chance)))
            refused += isinstance(read, Invalid)
            assert isinstance(read, Invalid) or read.shape == genome.shape
    assert refused


@pytest.mark.parametrize(
    "typed",
    [
        '"@3:-2","11","15"',
        '["@3:-2", "11", "15"],',
        "'@3:-2';'11';'15'",
        "'@3:-2 11 15",
        '"\'@3:-2 11 15"',
        "'@3:-2 11 15'",
        "@3:-2 11 15  # the client's choice",
        '"@3:-2 11 15" // the "best"',
        '"@3:-2 11 15 # tall"',
    ],
)
def test_quotes_and_notes_are_no_part_of_a_genome(typed):
    assert re.findall(r"[^\s,;]+", plain_genome(typed)) == ["@3:-2", "11", "15"]


def test_empty_cells_are_no_part_of_a_genome():
    assert plain_genome("0.25 | 10;;;") == plain_genome("0.25 | 10,,") == "0.25 | 10"


def test_a_script_may_quote_its_numbers():
    assert MEANINGS["surfaces"](COUNTING.replace("22.5", '"22.5"')) == MEANINGS["surfaces"](
        COUNTING
    )
    program = "A(2, 3) depth 3; A -> extrude(4)"
    assert MEANINGS["forms"](re.sub(r"(\d)", r'"\1"', program)) == MEANINGS["forms"](program)


def test_two_quoted_genomes_are_not_joined_into_one():
    assert '"' in plain_genome('"11 15", "21 2"')


def test_the_command_measures_a_list_however_it_was_saved(tmp_path, capsys):
    def answers(*arguments):
        assert main(["measure", str(tmp_path / "a.toml"), *arguments]) == 0
        return list(map(json.loads, capsys.readouterr().out.splitlines()))

    (tmp_path / "a.toml").write_text('language = "blocks"\n[design]\nlength = 11')
    plain, chance = answers("--genome", making.SMALL), random.Random(4)
    genes = making.SMALL.split()
    assert plain[0]["valid"] and answers("--genome", f"[{', '.join(genes)}]") == plain
    text = f'# Saved by a spreadsheet\n"{making.SMALL}"\n{";".join(genes)};;\n;;;\n' + "\t".join(
        genes
    )
    for _ in range(5):
        (tmp_path / "list.CSV").write_bytes(resaved(text, chance))
        assert answers("--genomes", str(tmp_path / "list.CSV")) == plain * 3
