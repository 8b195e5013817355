import sys

from vlmc_app.cli import main

sys.exit(main())
