"""Power splits: gearboxes whose ratio is set by the two machines of a variator."""
