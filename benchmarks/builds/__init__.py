"""This build of genlouvain beside another, to see what a change did."""
