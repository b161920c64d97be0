import sys

from vvwidgets.cli import main

sys.exit(main())
