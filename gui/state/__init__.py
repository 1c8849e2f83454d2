"""What outlives a widget: the open project, running work and the user's preferences."""
