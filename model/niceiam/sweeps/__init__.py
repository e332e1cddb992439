"""Many scenarios at once: which cases, where they run, and what is kept of them."""
