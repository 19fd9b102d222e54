from qualcheck.cli.program import run

run()
