"""A user's file, frame or array as named columns, in one part or many. `opening` is the way in."""
