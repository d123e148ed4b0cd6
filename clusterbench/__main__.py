from clusterbench.cli import main

main(prog_name="clusterbench")
