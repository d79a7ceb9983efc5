"""One operating point: from some speeds and torques to all of them."""
