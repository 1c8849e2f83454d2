"""The subcommands, one module each. `names.COMMANDS` lists them."""
