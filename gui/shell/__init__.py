"""The window around the tabs: its frame, menus, files, import and help."""
