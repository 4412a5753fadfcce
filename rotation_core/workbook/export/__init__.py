"""A schedule in forms that other programs read: calendars, and one long table."""
