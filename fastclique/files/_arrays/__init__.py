"""Named arrays, in memory or in .npz, .npy, .mat and HDF5 files, and the links among them."""
