"""The pages and forms under Hand out and Hand back."""
