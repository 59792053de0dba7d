import sys

from netsway.cli import main

sys.exit(main())
