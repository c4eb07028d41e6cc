from binpack_cli.cli.main import main

main()
