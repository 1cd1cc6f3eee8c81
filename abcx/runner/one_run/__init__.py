"""One run in a worker, with the journal, the folder and the processes that its problem's entry asks for."""
