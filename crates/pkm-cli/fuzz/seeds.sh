#!/bin/sh
# Fills the folder $1 with inputs from which the fuzzer of the command starts.
set -eu
cd "$1"
oligo=GACCTGAAGTCCATGCTAGC
printf '\0name,sequence\na,/5Phos/G*A[AC]N{3}(GT)2rGrG-BHQ1\nb,FAM-%s\n' $oligo >table
printf '\0a GAC CTG AAG\nb %s %s 25nm\n' $oligo TT$oligo >spaced
printf '\0[Data]\nSample_ID,index,index2\nS1,TTAGGC,CGATGT\n' >sheet
printf '\0hg38\nNNNNNNNNNNNNNNNNNNNNNGG 1\n%sNNN 3\n' $oligo >job
printf '\1r\t2\t22\ta_LEFT\t1\t+\t%s\nr\t2\t22\ta_RIGHT\t1\t-\tACGT\n' $oligo >bed
printf '\1>a_F\nACGT\n>a_R\nTTGA\n' >primers
printf '\2#id;x;y\na;"ACGT";TTGA\n' >flagged
printf '\3name,pattern\na,1|3,4..7,*\nb,gr[ae]y.\n' >classes
printf '\4a 48 8B ?? C3\n{0x1A, 0xCF}\n' >hex
printf '\5>a\nAC-GT\n;c\nNX\n@b\nACG\n+\nIII\nLOCUS c\nORIGIN\n 1 acg\n//\n' >records
printf '\6RIFF\50\0\0\0WAVEfmt \20\0\0\0\1\0\1\0\100\37\0\0\200\76\0\0\2\0\20\0data\4\0\0\0\1\0\2\0' >wav
printf '\007101 1\n# c\n01' >digits
printf '\10\1\0\1\1\0' >bits
{ printf '\11' && printf '>a\nACGTNNacg\n' | gzip; } >gzipped
