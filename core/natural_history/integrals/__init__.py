"""The vectorised integrals over the age of onset, which every projection and the fit share."""
