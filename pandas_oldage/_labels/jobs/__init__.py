"""What frames and cubes share: blocks of arrays, and the running of a method over them."""
