"""What every model is made of. `emscore.authoring` is its public face."""
