"""What the compiled searches share: the compiler, bit sets and the layers of a beam search."""
