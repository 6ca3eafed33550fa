#!/usr/bin/env python
from cwa_reports.cli import main

if __name__ == "__main__":
    main()
