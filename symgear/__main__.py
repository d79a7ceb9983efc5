from symgear.cli import main

main()
