"""What all four packages share: messages, errors, units and a few types. Internal to Zapas."""
