"""Users' functions that are sums: finding their terms, and the local searches on those."""
