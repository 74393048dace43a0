"""Where figures come from: the catalogue, the SOA set and users' files."""
