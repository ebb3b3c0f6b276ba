"""Loading ezdxf so that it leaves no file behind."""

import importlib
import os
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from ..errors import UserError
from .files import write_file


def load_ezdxf() -> None:
    """Import ezdxf with an empty list of fonts, or it reads them all and lists them at home."""
    if "ezdxf" in sys.modules:
        return
    usual = os.environ.get("XDG_CACHE_HOME")
    # With no temporary folder, it loads in its own way.
    with suppress(OSError, UserError), TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        no_fonts = '{"version": 2, "font-faces": []}'
        write_file(Path(folder, "ezdxf", "font_manager_cache.json"), no_fonts)
        os.environ["XDG_CACHE_HOME"] = folder
        try:
            importlib.import_module("ezdxf")
        finally:
            del os.environ["XDG_CACHE_HOME"]
            os.environ.update({} if usual is None else {"XDG_CACHE_HOME": usual})
