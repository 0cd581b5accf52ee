module example/pkm

go 1.19
