"""Logic for few layers: all the gates that can run side by side do, each on a qubit of its own."""
