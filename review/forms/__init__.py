"""Forms that turn what people type into rulings, accounts and policy."""
