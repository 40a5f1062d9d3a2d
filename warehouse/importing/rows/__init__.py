"""Two passes over the rows: `conventions` settles what cells mean, and `sorting` reads them."""
