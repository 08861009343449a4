"""What a problem is made of, before it is checked: its values, its parts, working time and the work left."""
