"""What happens on the shop floor: lots, reports and pins."""
