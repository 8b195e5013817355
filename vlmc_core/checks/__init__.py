"""What every test of many texts starts from: the counts of each unit, and the checks on its design."""
