"""Pictures of takes and models. Only the command line has matplotlib."""
