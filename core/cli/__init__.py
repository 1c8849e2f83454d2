"""The subcommands. `app.COMMANDS` lists them."""
