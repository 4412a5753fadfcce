"""What each kind of rule means, one kind a file. `checking` runs these, and no solver does."""
