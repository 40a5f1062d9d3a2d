"""Small- and large-clawed males, told apart by chela height against carapace width."""
