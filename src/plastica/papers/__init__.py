"""All that concerns the four reproduced papers. Only ``interface`` imports it."""
