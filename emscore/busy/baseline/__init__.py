"""From a dispatch log to a model of today that is proven against it."""
