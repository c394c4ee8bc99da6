"""The values that every stage of reading and verifying hands to the next."""
