module github.com/sigtab/sigtab

go 1.26
