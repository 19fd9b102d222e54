from qualcheck.cli.application import main

main()
