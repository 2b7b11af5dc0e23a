* A town grants a mill a permit for water, which costs the town 1 a unit. The mill then makes as much profit as it
* can from two kinds of paper. The town gains 5 from a unit of the clean kind, and loses 2 on the dirty kind.
* water_permit.aux says what the mill chooses. The town's best permit is 12, which is worth 9 to it.
NAME          water_permit
OBJSENSE
    MAX
ROWS
 N  welfare
 L  water
 L  machine
COLUMNS
    permit    welfare   -1             water     -1
    clean     welfare   5              water     2
    clean     machine   1
    dirty     welfare   -2             water     1
    dirty     machine   1
RHS
    rhs       machine   7
BOUNDS
 UP bounds    permit    12
 UP bounds    dirty     4
ENDATA
