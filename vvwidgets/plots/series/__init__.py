"""Output in time order: warm-up, batches, traces and spectra."""
