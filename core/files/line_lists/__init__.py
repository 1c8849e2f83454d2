"""Line lists: a row for each person or test, as a register exports them.

They are personal data. No cell of one is ever quoted in a message or a note, identifiers are reduced to
hashes as they are read, and only the verified statuses and cohorts become names.
"""
