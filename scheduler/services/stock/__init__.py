"""What is in stock: the last count of each item, and what has come and gone since."""
