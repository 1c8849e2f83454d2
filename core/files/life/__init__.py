"""Life tables as agencies publish them: find the series, choose among them, and complete each to age 119."""
