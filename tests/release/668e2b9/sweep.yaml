variants: [gabc, abc]
problems: {name: sphere, dim: 2}
runs: 2
budget: 60
