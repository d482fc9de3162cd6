"""Logic that overwrites its own state, as a cipher built by hand does."""
