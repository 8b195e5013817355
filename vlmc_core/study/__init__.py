"""What a simulation study is made of. The studies lie with their methods."""
