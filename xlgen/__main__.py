from xlgen.cli import main

main(prog_name="xlgen")
