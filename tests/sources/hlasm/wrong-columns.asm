         MACRO
         PAIR  &A,&B
         DC    C'&A/&B'
         MEND
PAIR     1,2
PAIR
         PAIR  1                                                       X
               2
         LR    1,2     this remark is so long that it runs into column 72
         LR    3,4
	LR	5,6						tabs pushed this out
	LR	7,8
&C       SETC  'OPEN
