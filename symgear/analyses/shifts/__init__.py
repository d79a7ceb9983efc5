"""The gears that a train can give: by its shift elements, or by the choice of its members."""
