"""What only a real browser can show. The pages' other tests are in tests/zapas/dashboard."""
