"""What one cell or label can say: numbers, centralities, and the words for quantities."""
