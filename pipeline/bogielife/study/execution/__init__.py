"""Computing runs on Dask workers, each in a child process."""
