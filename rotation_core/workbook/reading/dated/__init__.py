"""Tables that set people against days: rotas, polls and calendars of leave, in any layout."""
