"""The program that PyInstaller freezes."""

import os
import sys

from workbench.cli import main

# PyInstaller points the loader at our own libraries; a browser or editor that we start must use the system's.
if sys.platform == "linux":
    os.environ["LD_LIBRARY_PATH"] = os.environ.get("LD_LIBRARY_PATH_ORIG", "")
sys.exit(main())
