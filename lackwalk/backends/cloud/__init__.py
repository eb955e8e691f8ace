"""Jobs on providers' devices: preview, submit, fetch and cancel."""
