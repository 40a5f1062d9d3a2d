"""The operations that `zapas` exports. They import what they need late, to keep start-up short."""
