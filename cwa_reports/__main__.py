from cwa_reports.cli import main

main()
