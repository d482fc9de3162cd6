"""Logic priced in ANDs: each takes a qubit, and XORs are formed only while they are needed."""
